"""What Headway accepts and writes: study files, table contracts and the manifest."""
