"""The lemmas and the transcript of each block, under the block's name in `reference/blocks`."""
