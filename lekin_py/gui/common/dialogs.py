"""What dialogs share: a title, a row of buttons, and being run once and then deleted."""

from PySide6.QtWidgets import QDialog, QDialogButtonBox, QWidget

Button = QDialogButtonBox.StandardButton


class Dialog(QDialog):
    """The base of the window's dialogs."""

    def __init__(self, parent: QWidget | None, title: str) -> None:
        super().__init__(parent)
        self.setWindowTitle(title)


def button_box(dialog: QDialog, buttons: Button = Button.Ok | Button.Cancel) -> QDialogButtonBox:
    """A row of buttons that accept or reject a dialog."""
    box = QDialogButtonBox(buttons)
    box.accepted.connect(dialog.accept)
    box.rejected.connect(dialog.reject)
    return box


def run_dialog(dialog: QDialog) -> bool:
    """Show a dialog until it is closed, and tell whether it was accepted. Read its fields at once: it is deleted."""
    is_accepted = bool(dialog.exec())
    dialog.deleteLater()
    return is_accepted
