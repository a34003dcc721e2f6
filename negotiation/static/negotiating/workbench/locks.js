// The padlocks, and the list where their priority and sense are set.

import { bind } from "./fields.js";
import { announce, byId, fromTemplate, nameOf, page, say, setOptions, setText } from "./page.js";
import { inheritedCount, isInherited } from "./terms.js";
import { numberIn } from "./values.js";

const keyOf = (goal, of) => `${goal}/${of || ""}`;

/** Drops the draft's own locks that match, and closes the gaps left among the priorities. */
export function withoutLocks(draft, matches) {
  const kept = draft.locks.filter((lock) => isInherited(lock) || !matches(lock));
  if (kept.length === draft.locks.length) return draft;
  const used = [...new Set(kept.filter((lock) => !isInherited(lock)).map((lock) => lock.priority))].sort(
    (a, b) => a - b,
  );
  const ranked = (lock) => ({ ...lock, priority: inheritedCount + 1 + used.indexOf(lock.priority) });
  return { ...draft, locks: kept.map((lock) => (isInherited(lock) ? lock : ranked(lock))) };
}

const nextPriority = (draft) =>
  draft.locks.reduce((last, lock) => Math.max(last, lock.priority), inheritedCount) + 1;

/** The part of the draft that holds a goal's level. */
function holderOf(draft, goal, of) {
  const table = draft[page.goals[goal].table];
  return (of ? table.find((row) => row.code === of) : table) ?? { code: of };
}

const levelOf = (draft, goal, of) => numberIn(holderOf(draft, goal, of)[page.goals[goal].field]);
const goalName = (draft, goal, of) => page.goals[goal].name + (of ? `: ${nameOf(holderOf(draft, goal, of))}` : "");

function toggled(draft, goal, of) {
  const matches = (lock) => keyOf(lock.goal, lock.of) === keyOf(goal, of);
  if (draft.locks.some((lock) => matches(lock) && !isInherited(lock))) return withoutLocks(draft, matches);
  if (draft.locks.some(matches)) announce(say("theirLock"));
  else if (!(levelOf(draft, goal, of) > 0)) announce(say("nothingToLock"), { bad: true });
  else {
    const lock = { goal, ...(of && { of }), priority: nextPriority(draft), sense: page.goals[goal].sense };
    return { ...draft, locks: [...draft.locks, lock] };
  }
  return draft;
}

export class Locks {
  #listed = null;

  constructor(root, store) {
    Object.assign(this, { root, store });
    root.addEventListener("click", ({ target }) => {
      const { goal, of } = target.closest(".padlock")?.dataset ?? {};
      if (goal) store.set(toggled(store.draft, goal, of));
    });
  }

  refresh() {
    this.#list();
    this.paint(this.root);
  }

  paint(root) {
    const ranked = this.store.draft.locks.toSorted((a, b) => b.priority - a.priority);
    const first = new Map(ranked.map((lock) => [keyOf(lock.goal, lock.of), lock]));
    for (const button of root.querySelectorAll(".padlock")) {
      const lock = first.get(keyOf(button.dataset.goal, button.dataset.of));
      const priority = String(lock?.priority ?? "");
      if (button.ariaPressed !== null && button.lastElementChild.textContent === priority) continue;
      const theirs = Boolean(lock) && isInherited(lock);
      button.ariaPressed = String(Boolean(lock));
      button.classList.toggle("theirs", theirs);
      button.title = lock ? say(theirs ? "theirLockAt" : "ownLockAt", { priority }) : say("lockIt");
      setText(button.lastElementChild, priority);
    }
  }

  #list() {
    const { draft } = this.store;
    const own = [...draft.locks.entries()].filter(([, lock]) => !isInherited(lock));
    const names = own.map(([, lock]) => goalName(draft, lock.goal, lock.of));
    const listed = JSON.stringify([names, own.map(([index]) => index)]);
    if (listed !== this.#listed) {
      this.#listed = listed;
      byId("own-locks").replaceChildren(...own.map(([index, lock], at) => this.#row(index, lock, names[at])));
      byId("lock-table").hidden = !draft.locks.length;
      byId("no-locks").hidden = draft.locks.length > 0;
    }
    const priorities = Array.from(
      { length: Math.min(nextPriority(draft) - inheritedCount, 200) },
      (_, at) => inheritedCount + at + 1,
    );
    const options = [...new Set([...priorities, ...own.map(([, lock]) => lock.priority)])].map((one) => [
      one,
      one,
    ]);
    for (const select of byId("own-locks").querySelectorAll("[data-field=priority]")) {
      if (select.length !== options.length) setOptions(select, options);
    }
  }

  #row(index, lock, name) {
    const row = fromTemplate("lock-row");
    row.querySelector("th").textContent = name;
    bind(row, ["locks", index], this.store.draft, name);
    const remove = row.querySelector("button");
    remove.ariaLabel = `${remove.textContent.trim()}: ${name}`;
    remove.addEventListener("click", () => {
      const unwanted = this.store.draft.locks[index];
      this.store.set(withoutLocks(this.store.draft, (other) => other === unwanted));
      byId("locks-title").focus({ preventScroll: true });
    });
    return row;
  }
}

export function setUpPadlock(button, row) {
  button.dataset.of = row.code;
  button.ariaLabel = say("lockOn", { name: nameOf(row) });
}
