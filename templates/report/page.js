/* global document */
function makeSteppable(run) {
  const count = run.querySelectorAll("li").length;
  const [previous, next] = run.querySelectorAll("button");
  let current;
  const show = (step) => {
    current = Math.max(0, Math.min(count - 1, step));
    for (const part of run.querySelectorAll("[data-step]"))
      part.classList.toggle("current", Number(part.dataset.step) === current);
    run.querySelector("output").textContent = `state ${current + 1} of ${count}`;
    previous.ariaDisabled = current === 0;
    next.ariaDisabled = current === count - 1;
  };
  run.addEventListener("click", ({ target }) => {
    const { move, step } = target.closest("[data-move], [data-step]")?.dataset ?? {};
    if (move) show(current + Number(move));
    else if (step) show(Number(step));
  });
  run.addEventListener("keydown", ({ key }) => {
    if (key === "ArrowLeft") show(current - 1);
    if (key === "ArrowRight") show(current + 1);
  });
  run.classList.add("steppable");
  run.querySelector("nav").hidden = false;
  show(count - 1);
}

function showState({ target }) {
  const chosen = target.closest(".node");
  if (!chosen) return;
  for (const node of document.querySelectorAll("#graph .node"))
    node.classList.toggle("current", node === chosen);
  for (const state of document.querySelectorAll("[data-state]"))
    state.hidden = state.dataset.state !== chosen.id;
}

function startGraph(picture) {
  picture.addEventListener("click", showState);
  const first = picture.querySelector("#state-0");
  const offset = first.getBoundingClientRect().left - picture.getBoundingClientRect().left;
  picture.scrollLeft = offset - picture.clientWidth / 2;
  showState({ target: first });
}

document.querySelectorAll(".run").forEach(makeSteppable);
document.querySelectorAll("#graph .picture").forEach(startGraph);
