// Browsers offer the clipboard only over https or on localhost. Elsewhere a click selects the text.
for (const button of document.querySelectorAll("[data-copy]")) {
  button.hidden = !navigator.clipboard;
  button.addEventListener("click", async () => {
    const source = document.getElementById(button.dataset.copy);
    getSelection().selectAllChildren(source);
    await navigator.clipboard.writeText(source.innerText.trim());
    document.getElementById("copied").textContent = button.dataset.copied;
  });
}
