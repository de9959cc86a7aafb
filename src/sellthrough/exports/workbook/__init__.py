"""prices.xlsx, in which a merchandiser reviews a run."""
