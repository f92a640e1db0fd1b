"""What every folder uses: errors, exact figures, words, stored fields and safe writing."""
