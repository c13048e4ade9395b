// Files that are dropped anywhere on the page, or chosen with the file input.

import { byId } from "./dom.js";

/** @param {(files: File[]) => void} receive */
export function onFiles(receive) {
  const input = byId("files", HTMLInputElement);
  input.addEventListener("change", () => {
    const files = [...(input.files ?? [])];
    // Otherwise choosing the same file again, once it has grown, would do nothing.
    input.value = "";
    if (files.length > 0) receive(files);
  });

  const highlight = (/** @type {boolean} */ on) => document.body.classList.toggle("dragging", on);
  addEventListener("dragover", (event) => {
    if (!event.dataTransfer?.types.includes("Files")) return;
    event.preventDefault();
    highlight(true);
  });
  addEventListener("dragleave", (event) => highlight(event.relatedTarget !== null && document.body.matches(".dragging")));
  addEventListener("drop", (event) => {
    highlight(false);
    const files = [...(event.dataTransfer?.files ?? [])];
    if (files.length === 0) return;
    event.preventDefault();
    receive(files);
  });
}
