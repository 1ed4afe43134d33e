// The Rig page: devices, filters, checks, and what a new user should do next.
import { get, latestOnly, path } from "./api.js";
import { badge, button, byId, facts, fill, hint, html } from "./dom.js";
import { age, capitalise, figures, when } from "./format.js";
import { lab, run, submit, watch } from "./lab.js";
import { spectrumPlot } from "./plots.js";
import { onOpen } from "./router.js";

const STATES = { idle: "not opened yet", connected: "connected" };

function deviceItem({ role, driver, state, identity, error }) {
  return html(
    "li",
    {},
    html("strong", {}, capitalise(role)),
    " ",
    STATES[state] ?? badge("bad", state),
    hint([driver, identity].filter(Boolean).join(" · ")),
    !!error && html("p", { class: "warning" }, error),
  );
}

function filterButton({ name, slot }) {
  const node = button(name, `slot ${slot}`, () => submit({ kind: "wheel", slot }));
  node.ariaPressed = slot === lab.status.slot;
  node.title = `Slot ${slot}`;
  return node;
}

function nextStep() {
  const step = (title, text, href, action) => [
    html("h2", {}, title),
    html("p", {}, text, " ", html("a", { href }, action)),
  ];
  if (!lab.status.calibration && lab.calibrations.length)
    return step("Next", "No calibration is in use.", "#calibrate", "Review and accept one");
  if (!lab.status.calibration) {
    return step(
      "Start here",
      "Put the charts and the white plate in view, and focus with the live view. Then:",
      "#calibrate",
      "Calibrate",
    );
  }
  return lab.images.length ? [] : step("Next", "The rig is calibrated.", "#shoot", "Take a shoot");
}

const showInForce = latestOnly(async () => {
  const { settings, darks_taken, flats_taken, old_after_days } = await get(path`settings`);
  const dated = (date) => {
    const old = Date.now() - new Date(date) > old_after_days * 24 * 60 * 60 * 1000;
    return date ? html("span", { title: when(date) }, old ? badge("caution", age(date)) : age(date)) : "none yet";
  };
  fill(
    byId("ages"),
    facts({
      Darks: dated(darks_taken),
      Flats: dated(flats_taken),
      Calibration: dated(lab.calibrations.find((entry) => entry.current && !entry.problem)?.date),
    }),
  );
  fill(byId("settings"), facts(Object.fromEntries(settings.map(({ key, value }) => [key, value]))));
});

watch(["files"], showInForce);
onOpen("rig", showInForce);

watch(["status"], () => {
  fill(byId("devices"), lab.status.devices.map(deviceItem));
  fill(byId("filters"), html("span", { class: "hint" }, "Filter"), lab.status.filters.map(filterButton));
});

watch(["status", "files"], () => {
  byId("next-step").hidden = !fill(byId("next-step"), nextStep()).hasChildNodes();
});

byId("check").addEventListener("click", async () => {
  fill(byId("rig-result"));
  const result = await run({ kind: "check" });
  if (!result) return;
  fill(
    byId("rig-result"),
    html(
      "ul",
      { class: "list" },
      result.checks.map(({ name, ok, detail }) =>
        html("li", {}, ok ? "✓" : badge("bad", "failed"), " ", name, hint(detail)),
      ),
    ),
  );
});

byId("measure").addEventListener("click", async () => {
  fill(byId("rig-result"));
  const result = await run({ kind: "measure" });
  if (!result) return;
  fill(
    byId("rig-result"),
    result.wavelengths && spectrumPlot("Spectral radiance, W/(sr m² nm)", result),
    html("dl", {}, facts({ "XYZ, cd/m²": result.xyz.map((value) => figures(value)).join(", ") })),
  );
});
