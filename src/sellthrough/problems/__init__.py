"""What is wrong with the inputs, once they have been read. An error stops the build, and a warning does not."""
