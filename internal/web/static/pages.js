// Comforts only: every page works without this file.
"use strict";

// A page that shows progress fetches itself again, and swaps its content. The
// saw's view keeps the operator's place, unless its plan has changed.
const main = document.querySelector("[data-refresh]");

async function refresh() {
  const selecting = () => !main.dataset.state && !getSelection().isCollapsed;
  const inUse = () => document.activeElement.matches("#live :is(select, input)") || main.querySelector("form[data-sent]") || selecting();
  if (!document.hidden && !inUse()) {
    try {
      const response = await fetch(location.href, { headers: { "Cutplan-Refresh": "1", Accept: "text/html" }, signal: AbortSignal.timeout(20000) });
      if (response.status === 401) return location.reload();
      if (!response.ok) throw new Error(response.statusText);
      const fresh = new DOMParser().parseFromString(await response.text(), "text/html");
      const [was, now] = [document, fresh].map((page) => page.getElementById("live"));
      const { refresh, state } = fresh.querySelector("[data-refresh]").dataset;
      if (state !== main.dataset.state) return location.reload();
      // A swap between the press and the release of a button would lose the click.
      if (was && !inUse() && !was.matches(":active")) {
        if (was.innerHTML !== now.innerHTML) was.replaceWith(now);
        main.dataset.refresh = refresh;
      }
      document.getElementById("stale").hidden = true;
    } catch {
      document.getElementById("stale").hidden = false;
    }
  }
  scheduleRefresh();
}

function scheduleRefresh() {
  const seconds = Number(main?.dataset.refresh);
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
  // Each tap brings the next cuts into reach, since gloves scroll badly.
  row.addEventListener("click", () => {
    mark();
    row.scrollIntoView({ block: "center", behavior: "smooth" });
  });
  row.addEventListener("focus", mark);
}

for (const button of document.querySelectorAll(".stepper button")) {
  button.hidden = false;
  button.addEventListener("click", () => button.form.elements.quantity.stepUp(Number(button.dataset.by)));
}
