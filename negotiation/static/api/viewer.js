"use strict";

const viewer = document.getElementById("viewer");

SwaggerUIBundle({
  domNode: viewer,
  url: viewer.dataset.document,
  // Its default would send the document's address to a validator on another host.
  validatorUrl: null,
  defaultModelsExpandDepth: 0,
  syntaxHighlight: false,
  requestInterceptor(request) {
    if (request.method && request.method !== "GET") request.headers["X-CSRFToken"] = viewer.dataset.csrf;
    return request;
  },
});
