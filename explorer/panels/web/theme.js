// Brings the stylesheet, and mends what ipywidgets leaves out for the keyboard and screen readers.

function nameControls(root) {
  for (const control of root.querySelectorAll(".noUi-handle, .widget-readout, .widget-toggle-buttons > div")) {
    const name = control.closest(".jupyter-widgets").querySelector(".widget-label")?.textContent;
    if (control.matches(".widget-readout")) control.role = "textbox";
    else control.role ??= "group";
    if (name && control.ariaLabel !== name) control.ariaLabel = name;
  }
  for (const sentence of root.querySelectorAll(".ce-sentence")) sentence.ariaLive = "polite";
  for (const error of root.querySelectorAll(".ce-error")) error.role = "alert";
  for (const button of root.querySelectorAll(".widget-toggle-button")) {
    button.ariaPressed = button.classList.contains("mod-active");
  }
}

export default {
  render({ model, el }) {
    // A page that has just loaded has missed what changed while it was fetching the widgets.
    const caughtUp = (globalThis.cohesionExplorerPages ??= new WeakSet());
    const page = model.widget_manager ?? globalThis;
    if (!caughtUp.has(page)) model.send("new page");
    caughtUp.add(page);
    el.classList.add("ce-theme");
    const changes = new MutationObserver(() => nameControls(root));
    let root, waiting;
    // The view is rendered before it is put into its parent.
    const attach = () => {
      root = el.closest(".ce-root");
      if (!root) return (waiting = setTimeout(attach, 50));
      // Or JupyterLab would take an arrow key on a slider as a move to the next cell.
      root.dataset.lmSuppressShortcuts = "true";
      changes.observe(root, { childList: true, subtree: true, attributeFilter: ["class"] });
      nameControls(root);
    };
    attach();
    return () => {
      clearTimeout(waiting);
      changes.disconnect();
    };
  },
};
