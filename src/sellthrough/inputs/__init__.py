"""Read a retailer's files and tables into typed rows, with every problem that they hold."""
