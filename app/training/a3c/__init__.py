"""The paper's network, trained from rewards."""
