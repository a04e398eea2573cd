"""What this machine has and lacks, with the cure for each. It must run where imports fail."""
