// Keeps the element marked data-live up to date. When the work has ended or gone, or the session has, the whole page
// is loaded again, and that says what happened.
"use strict";

{
  const POLL_MS = 1000;
  const PATIENCE_MS = 10000;
  const live = document.querySelector("[data-live]");
  const outage = Object.assign(document.createElement("p"), {
    className: "gb-notice gb-warning",
    role: "alert",
    hidden: true,
    textContent: "The site does not answer, so this may be out of date. Still trying.",
  });

  const poll = async () => {
    try {
      const options = { headers: { "X-Poll": "1" }, redirect: "manual", signal: AbortSignal.timeout(PATIENCE_MS) };
      const reply = await fetch(location.pathname, options);
      if (reply.status === 200) live.innerHTML = await reply.text();
      else if (reply.status < 500) return location.reload();
      outage.hidden = reply.ok;
    } catch {
      outage.hidden = false;
    }
    setTimeout(poll, POLL_MS);
  };

  if (live) {
    live.before(outage);
    setTimeout(poll, POLL_MS);
  }
}
