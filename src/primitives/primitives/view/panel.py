"""The page's layout: a window that is always in sight, one for the source, and four tabs."""

import viser

from primitive_core.library import Library
from primitives.view.controls.commands import Callbacks, Commands
from primitives.view.controls.library import LibraryControls
from primitives.view.controls.perform import PerformControls
from primitives.view.controls.source import SourceControls
from primitives.view.controls.status import StatusControls
from primitives.view.controls.teach import TeachControls
from primitives.view.controls.watch import WatchControls
from primitives.view.replay import Replay

_GAP, _WINDOW_WIDTH, _TABS_WIDTH = 12, 280, 370  # pixels
# A window that grows overhangs the page for a moment, which could then scroll Stop out of sight.
_NO_SCROLLING = "<style>[data-dock-root] { overflow: clip !important; }</style>"


class Panel:
    """All the page's controls.

    Args:
        gui: Where they are added.
        target: The ball in the scene, whose position is in the robot's base frame.
        library: The graph's library at the start.
        commands: What the controls ask of.

    Attributes:
        callbacks: The user's clicks, which wait for the node to run them.
        replay: What is being played back in place of the live person.
        status, source, watch, teach, library, perform: The groups of controls.
    """

    def __init__(
        self,
        gui: viser.GuiApi,
        target: viser.TransformControlsHandle,
        library: Library,
        commands: Commands,
    ) -> None:
        self.callbacks, self.replay = Callbacks(), Replay()
        link = commands, self.callbacks
        gui.configure_theme(show_logo=False, show_share_button=False)
        gui.add_html(_NO_SCROLLING)
        self.status = StatusControls(gui, *link)
        # On the right of the scene, since viser's own notices cover its top left corner.
        gui.main_panel.float(x=-_GAP, y=_GAP, width=_WINDOW_WIDTH)
        self.source = SourceControls(gui, *link)
        self.source.window.float(x=-_GAP, y=-_GAP, width=_WINDOW_WIDTH)

        tabs = gui.add_panel()
        with tabs.add_tab("Watch"):
            self.watch = WatchControls(gui, library, *link)
        with tabs.add_tab("Teach"):
            self.teach = TeachControls(gui, library, self.replay, *link)
        with tabs.add_tab("Library"):
            self.library = LibraryControls(gui, library, self.replay, *link)
        with tabs.add_tab("Perform"):
            self.perform = PerformControls(gui, library, target, *link)
        tabs.dock_right()
        tabs.set_width(_TABS_WIDTH)

    def show_library(self, library: Library) -> None:
        """Show a new `library` in every tab."""
        for controls in (self.watch, self.teach, self.library, self.perform):
            controls.show_library(library)
