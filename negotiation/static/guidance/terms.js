// A term's explanation is its button's title, which neither a finger nor a keyboard brings up.
const MARGIN = 8;
const note = Object.assign(document.createElement("p"), { className: "term-note" });
note.setAttribute("role", "status");
document.querySelector("main").append(note);
let opener = null;

function close() {
  opener?.setAttribute("aria-expanded", "false");
  opener = null;
  note.textContent = "";
}

function place() {
  if (!opener) return;
  const { left, top, bottom } = opener.getBoundingClientRect();
  const room = document.documentElement.clientWidth - note.offsetWidth - MARGIN;
  const fitsBelow = bottom + note.offsetHeight + 2 * MARGIN < innerHeight;
  note.style.left = `${Math.max(MARGIN, Math.min(left, room))}px`;
  note.style.top = `${fitsBelow ? bottom + MARGIN : top - note.offsetHeight - MARGIN}px`;
}

document.addEventListener("click", (event) => {
  const term = event.target.closest(".term");
  const wasOpen = term === opener;
  if (event.target !== note) close();
  if (!term || wasOpen) return;
  opener = term;
  term.setAttribute("aria-expanded", "true");
  note.textContent = term.title;
  place();
});
document.addEventListener("keydown", (event) => {
  if (event.key === "Escape" || event.key === "Tab") close();
});
document.addEventListener("scroll", place, { capture: true, passive: true });
addEventListener("resize", place);
