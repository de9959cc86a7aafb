"""The files that a build leaves in output_dir."""
