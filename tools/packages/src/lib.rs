//! Packages: manifests, the index, resolution and installation.
