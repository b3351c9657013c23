"""What the editor and the language server both do for someone who is typing."""
