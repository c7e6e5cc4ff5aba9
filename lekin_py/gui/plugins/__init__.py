"""Python plug-ins in the window. Begin with `keeper`, which loads them; `manager` is their dialog."""
