//! Textures, cards and tufts.
