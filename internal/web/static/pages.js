// Comforts only: every page works without this file.
"use strict";

// A page that shows progress fetches itself again, and swaps its content.
async function refresh() {
  const main = document.querySelector("main");
  const inUse = () => document.activeElement.matches("select, input") || main.querySelector("form[data-sent]") || !getSelection().isCollapsed;
  if (!document.hidden && !inUse()) {
    try {
      const response = await fetch(location.href, { headers: { "Cutplan-Refresh": "1", Accept: "text/html" }, signal: AbortSignal.timeout(20000) });
      if (response.status === 401) return location.reload();
      if (!response.ok) throw new Error(response.statusText);
      const fresh = new DOMParser().parseFromString(await response.text(), "text/html");
      const [was, now] = [document, fresh].map((page) => page.getElementById("live"));
      // A swap between the press and the release of a button would lose the click.
      if (!inUse() && !was.matches(":active")) {
        if (was.innerHTML !== now.innerHTML) was.replaceWith(now);
        main.dataset.refresh = fresh.querySelector("main").dataset.refresh;
      }
      document.getElementById("stale").hidden = true;
    } catch {
      document.getElementById("stale").hidden = false;
    }
  }
  scheduleRefresh();
}

function scheduleRefresh() {
  const seconds = Number(document.querySelector("main")?.dataset.refresh);
  if (seconds > 0) setTimeout(refresh, seconds * 1000);
}
scheduleRefresh();

// A double click sends a form once. After a while it may be tried again.
addEventListener("submit", (event) => {
  const form = event.target;
  if (form.method !== "post") return;
  if (form.dataset.sent) return event.preventDefault();
  form.dataset.sent = "yes";
  setTimeout(() => delete form.dataset.sent, 3000);
});

addEventListener("change", ({ target }) => {
  if (target.matches(".filters select")) target.form.submit();
  // What is confirmed must be what the preview shows.
  if (target.closest("#settings")) document.querySelector(".verdict button")?.setAttribute("disabled", "");
  if (target.dataset.limitMib) {
    const limit = target.dataset.limitMib;
    target.setCustomValidity(target.files[0]?.size > limit * 2 ** 20 ? `The file is larger than ${limit} MiB.` : "");
  }
});

// At the saw, a tap on a cut marks it in the drawing and keeps the operator's place.
for (const row of document.querySelectorAll(".cuts [data-first]")) {
  const mark = () => {
    for (const marked of document.querySelectorAll(".now")) marked.classList.remove("now");
    row.classList.add("now");
    for (const drawn of document.querySelectorAll(".drawing [data-cut], .drawing [data-number]")) {
      const number = Number(drawn.dataset.cut ?? drawn.dataset.number);
      drawn.classList.toggle("now", number >= Number(row.dataset.first) && number <= Number(row.dataset.last));
    }
  };
  row.addEventListener("click", mark);
  row.addEventListener("focus", mark);
}

for (const button of document.querySelectorAll(".stepper button")) {
  button.hidden = false;
  button.addEventListener("click", () => button.form.elements.quantity.stepUp(Number(button.dataset.by)));
}
