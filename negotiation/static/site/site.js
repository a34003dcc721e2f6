// What every page shares. Each page also works without it.
document.documentElement.classList.add("scripted");

document.addEventListener("click", (event) => {
  const menu = event.target.closest(".menu-button");
  if (menu) menu.setAttribute("aria-expanded", menu.getAttribute("aria-expanded") !== "true");
});

// A refused form is the answer to a POST. This makes Back fetch its page anew, and not offer to send it again.
history.replaceState(history.state, "", location.href);

document.addEventListener("DOMContentLoaded", () => document.querySelector(".error-summary")?.focus());

// htmx ignores a failed request, which would look like a button that does nothing.
function reportFailure(event) {
  if (event.target.closest("[data-own-errors]")) return;
  const ended = event.detail.xhr?.status === 401;
  document.getElementById(ended ? "session-ended" : "request-failed").hidden = false;
}
document.addEventListener("htmx:sendError", reportFailure);
document.addEventListener("htmx:responseError", reportFailure);
document.addEventListener("htmx:beforeRequest", () => {
  for (const id of ["session-ended", "request-failed"]) document.getElementById(id).hidden = true;
});

// Logging in again from another tab changes the token, so the cookie is fresher than the page.
function csrfToken() {
  const cookie = document.cookie.match(/(?:^|; )(?:__Host-)?csrftoken=([^;]+)/);
  return cookie?.[1] ?? document.querySelector("[name=csrfmiddlewaretoken]")?.value;
}
document.addEventListener("htmx:configRequest", (event) => {
  event.detail.headers["X-CSRFToken"] = csrfToken();
});
document.addEventListener("submit", (event) => {
  const field = event.target.elements.csrfmiddlewaretoken;
  if (field) field.value = csrfToken();
}, true);

// A second click would throw away the answer to the first. A download never leaves the page, hence the timer.
const DOUBLE_CLICK_MS = 3000;
window.addEventListener("submit", (event) => {
  const form = event.target;
  if (event.defaultPrevented || form.getAttribute("method") !== "post") return;
  if (form.hasAttribute("aria-busy")) return event.preventDefault();
  form.setAttribute("aria-busy", "true");
  setTimeout(() => form.removeAttribute("aria-busy"), DOUBLE_CLICK_MS);
});

// A form sent after its session has ended comes back empty. So one that has lain open a while asks first.
const SHORTEST_SESSION_MS = 55_000;
let sessionSeenAt = Date.now();
document.addEventListener("submit", async (event) => {
  const { target: form, submitter } = event;
  const probe = document.getElementById("session-ended").dataset.probe;
  const recent = Date.now() - sessionSeenAt < SHORTEST_SESSION_MS;
  if (event.defaultPrevented || !probe || recent || !form.matches("main [method=post]")) return;
  event.preventDefault();
  const answer = await fetch(probe, { headers: { Accept: "application/json" } }).catch(() => null);
  document.getElementById("request-failed").hidden = answer !== null;
  document.getElementById("session-ended").hidden = answer?.status !== 401;
  if (answer === null || answer.status === 401) return;
  sessionSeenAt = Date.now();
  form.requestSubmit(submitter);
});

// A link out of a form, as to mend something first, keeps what was written there until its writer is back.
const written = () => JSON.parse(sessionStorage.getItem("written")) ?? {};
document.addEventListener("click", ({ target }) => {
  const link = target.closest("main [method=post] a[href]");
  if (!link || link.pathname === location.pathname) return;
  const boxes = [...link.closest("form").querySelectorAll("textarea[id]")].filter((box) => box.value);
  if (!boxes.length) return;
  const texts = Object.fromEntries(boxes.map((box) => [box.id, box.value]));
  sessionStorage.setItem("written", JSON.stringify({ path: location.pathname, token: csrfToken(), texts }));
});
document.addEventListener("submit", () => {
  if (written().path === location.pathname) sessionStorage.removeItem("written");
});
document.addEventListener("DOMContentLoaded", () => {
  const { path, token, texts } = written();
  // Each log-in brings a new token, so the next person at this browser finds nothing.
  const isTheirs = document.getElementById("session-ended").dataset.probe && token === csrfToken();
  if (isTheirs && path !== location.pathname) return;
  sessionStorage.removeItem("written");
  if (!isTheirs) return;
  for (const box of document.querySelectorAll("textarea[id]")) box.value ||= texts[box.id] ?? "";
});
