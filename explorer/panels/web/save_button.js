// Asks Python for a file, and hands the reply to the browser to save.

const KEEP_FILE_MS = 60_000;

function render({ model, el }) {
  const [caption, title] = [model.get("caption"), model.get("hint")];
  const button = Object.assign(document.createElement("button"), { className: "jupyter-button", textContent: caption, title });
  el.append(button);
  let ticket = null;

  button.onclick = () => {
    ticket = Math.random();
    button.textContent = "Saving…";
    model.send({ ticket });
  };
  function receive(reply, buffers) {
    if (reply.ticket !== ticket) return;
    button.textContent = caption;
    if (!reply.name) return;
    const href = URL.createObjectURL(new Blob([buffers[0]], { type: "application/octet-stream" }));
    Object.assign(document.createElement("a"), { href, download: reply.name }).click();
    setTimeout(() => URL.revokeObjectURL(href), KEEP_FILE_MS);
  }
  model.on("msg:custom", receive);
  return () => model.off("msg:custom", receive);
}

export default { render };
