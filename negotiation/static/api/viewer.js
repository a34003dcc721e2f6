"use strict";

const viewer = document.getElementById("viewer");

// The stock layout brings a second <main> and a title of its own.
function layoutWithinPage({ React }) {
  const Layout = ({ getComponent, specSelectors }) =>
    specSelectors.loadingStatus() === "success" &&
    React.createElement(
      "div",
      { className: "swagger-ui" },
      React.createElement(getComponent("SvgAssets")),
      React.createElement(getComponent("AuthorizeBtnContainer", true)),
      React.createElement(getComponent("operations", true)),
    );
  return { components: { LayoutWithinPage: Layout } };
}

// What the viewer draws later lacks these for keyboards and screen readers.
new MutationObserver(() => {
  for (const block of viewer.querySelectorAll("pre:not([tabindex])")) block.tabIndex = 0;
  for (const box of viewer.querySelectorAll("textarea:not([aria-label])")) box.ariaLabel = "Request body";
}).observe(viewer, { childList: true, subtree: true });

SwaggerUIBundle({
  domNode: viewer,
  url: viewer.dataset.document,
  plugins: [layoutWithinPage],
  layout: "LayoutWithinPage",
  docExpansion: "none",
  syntaxHighlight: false,
  requestInterceptor(request) {
    if (request.method && request.method !== "GET") request.headers["X-CSRFToken"] = viewer.dataset.csrf;
    return request;
  },
});
