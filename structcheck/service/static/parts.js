// What the page's modules share. Text from a user only ever becomes a text node.

export const byId = (id) => document.getElementById(id);

export function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

export const url = (...parts) => ["v1", ...parts.map(encodeURIComponent)].join("/");

// A refusal is thrown with its status and the faults that it lists.
export async function request(address, options) {
  const response = await fetch(address, options).catch(() => {
    throw new Error("The service does not answer.");
  });
  if (response.ok) return response;
  const { detail, errors } = await response.json().catch(() => ({}));
  const error = new Error(detail ?? `The service answered with status ${response.status}.`);
  throw Object.assign(error, { status: response.status, faults: errors ?? [] });
}

export const json = async (address, options) => (await request(address, options)).json();

export const download = async (address, name) =>
  new File([await (await request(address)).blob()], name);

export function showTrouble(error) {
  byId("trouble").hidden = !error;
  byId("trouble").textContent = error?.message ?? "";
}

// A handler whose failure is shown on the page.
export const guarded = (action) => async (event) => {
  try {
    showTrouble(null);
    await action(event);
  } catch (error) {
    showTrouble(error);
  }
};

export function showTab(id) {
  for (const tab of document.querySelectorAll("[role=tab]")) {
    const panel = byId(tab.getAttribute("aria-controls"));
    panel.hidden = panel.id !== id;
    tab.ariaSelected = String(!panel.hidden);
  }
}
