"""The commands of an open recording, a module for each subject. Each has `install(page)`."""
