// After a restart, geobci gives its new token sealed with the key that only this page was told.

const bytes = (hex) => Uint8Array.from(hex.match(/../g), (pair) => parseInt(pair, 16));

/** The page is not loaded again, so it keeps its full screen and its sound. */
export async function followRestart({ secret, path }) {
  const { salt, sealed } = await (await fetch(`${path}handover`, { method: "POST", referrerPolicy: "origin" })).json();
  const key = await crypto.subtle.importKey("raw", bytes(secret), { name: "HMAC", hash: "SHA-256" }, false, ["sign"]);
  const pad = new Uint8Array(await crypto.subtle.sign("HMAC", key, bytes(salt)));
  const token = Array.from(bytes(sealed), (byte, i) => (byte ^ pad[i]).toString(16).padStart(2, "0")).join("");
  history.replaceState(null, "", `/${token}/${location.search}`);
}
