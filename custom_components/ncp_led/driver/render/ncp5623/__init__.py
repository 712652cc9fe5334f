"""What only the NCP5623 needs: its palettes, their ladders, and its built-in fades."""
