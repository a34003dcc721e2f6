"use strict";

// A large file takes a while to send, and one past the limit is better not sent at all.
for (const form of document.querySelectorAll("form[data-upload]")) {
  const input = form.querySelector("input[type=file]");
  const status = form.querySelector("[data-uploading]");
  form.addEventListener("submit", (event) => {
    const file = input.files[0];
    const tooLarge = Boolean(file) && file.size > Number(input.dataset.maxBytes);
    status.classList.toggle("text-bad", tooLarge);
    status.textContent = tooLarge ? input.dataset.tooLarge : file ? status.dataset.uploading : "";
    if (tooLarge) event.preventDefault();
  });
  window.addEventListener("pageshow", () => (status.textContent = ""));
}

// Picking a DRG suggests its title as the procedure's name.
for (const drgs of document.querySelectorAll("input[list=drgs-in-file]")) {
  drgs.addEventListener("change", () => {
    const name = drgs.closest("tr").querySelector("input[name^=name-]");
    const picked = [...drgs.list.options].find((option) => option.value === drgs.value.trim());
    if (picked && !name.value) name.value = picked.textContent;
  });
}
