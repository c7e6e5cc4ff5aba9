"""What a drag of the mouse does on the chart, a file for each gesture. Begin with `pan`, the simplest.

To add one, derive it from `canvas.Gesture` and enter it in `panel.GESTURES`.
"""
