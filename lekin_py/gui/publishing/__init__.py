"""The published plan in the window. Begin with `strip`, which keeps Optimize close to it. `panel` lists the changes."""
