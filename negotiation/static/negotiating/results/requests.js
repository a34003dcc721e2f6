const PATIENCE_MS = 60_000;

function outcomeOf(status) {
  if (status === 401) return "ended";
  if ([408, 429, 502, 503, 504].includes(status)) return "offline";
  return status >= 500 ? "failed" : "refused";
}

/** Posts `body`, or gets when there is none. Never throws: every answer has an `outcome`. */
export async function send(url, body) {
  try {
    const response = await fetch(url, {
      method: body ? "POST" : "GET",
      body: body && JSON.stringify(body),
      headers: {
        "Content-Type": "application/json",
        Accept: "application/json",
        "X-CSRFToken": window.csrfToken(),
      },
      redirect: "manual",
      signal: AbortSignal.timeout(PATIENCE_MS),
    });
    if (response.type === "opaqueredirect") return { outcome: "ended" };
    if (response.ok) return await response.json();
    return { outcome: outcomeOf(response.status), retryAfter: Number(response.headers.get("Retry-After")) };
  } catch {
    return { outcome: "offline" };
  }
}
