// Suggests whom to mention, from the people who can read the thread being written in.
const MOST_SUGGESTIONS = 12;
const UNFINISHED_MENTION = /(?:^|[\s(])@([\p{L}\p{N}_.@+-]*)$/u;
const mentionable = JSON.parse(document.getElementById("mentionable").textContent);

const folded = (text) => text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();

function audienceOf(form) {
  return new FormData(form).get("audience") ?? form.closest("[data-audience]").dataset.audience;
}

function typedMention(box) {
  return box.value.slice(0, box.selectionStart).match(UNFINISHED_MENTION)?.[1];
}

function suggestion(person, box, typed) {
  const button = Object.assign(document.createElement("button"), { type: "button", className: "button small" });
  button.textContent = `${person.name} (@${person.username})`;
  button.addEventListener("click", () => {
    box.setRangeText(`${person.username} `, box.selectionStart - typed.length, box.selectionStart, "end");
    box.focus();
    suggest(box.form);
  });
  return button;
}

function suggest(form) {
  const box = form.elements.text;
  const typed = typedMention(box);
  const people = typed === undefined ? [] : mentionable[audienceOf(form)];
  const matching = people.filter((person) => folded(`${person.username} ${person.name}`).includes(folded(typed)));
  const buttons = matching.slice(0, MOST_SUGGESTIONS).map((person) => suggestion(person, box, typed));
  form.querySelector("[data-suggestions]").replaceChildren(...buttons);
}

document.addEventListener("input", ({ target }) => {
  if (target.form?.querySelector("[data-suggestions]")) suggest(target.form);
});

document.addEventListener("click", ({ target }) => {
  const form = target.closest("[data-mention]")?.form;
  if (!form) return;
  const box = form.elements.text;
  if (typedMention(box) === undefined) {
    const gap = /\S$/.test(box.value.slice(0, box.selectionEnd)) ? " " : "";
    box.setRangeText(`${gap}@`, box.selectionEnd, box.selectionEnd, "end");
  }
  suggest(form);
  form.querySelector("[data-suggestions] button")?.focus();
});

// A swap replaces boxes other than the one that was sent, and what is half typed in them must survive it.
let halfTyped = [];
document.addEventListener("htmx:beforeSwap", ({ detail }) => {
  const boxes = [...detail.target.querySelectorAll("textarea")];
  halfTyped = boxes.filter((box) => box.form !== detail.requestConfig.elt && box.value !== box.defaultValue);
});
document.addEventListener("htmx:afterSwap", () => {
  for (const { id, value } of halfTyped) document.getElementById(id).value = value;
  document.querySelector(".error-summary")?.focus();
});

document.querySelector(".thread:target > details")?.toggleAttribute("open", true);
