"""Names, figures and sentences as every output writes them."""
