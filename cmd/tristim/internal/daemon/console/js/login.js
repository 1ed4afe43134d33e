// Asks for the token when the daemon wants one.
import { path, post } from "./api.js";
import { byId } from "./dom.js";

addEventListener("token-needed", () => byId("login").open || byId("login").showModal());

byId("login").addEventListener("cancel", (event) => event.preventDefault());

byId("login-form").addEventListener("submit", async (event) => {
  event.preventDefault();
  try {
    await post(path`login`, { token: byId("token").value });
    location.reload();
  } catch (error) {
    byId("login-problem").textContent = error.message;
  }
});
