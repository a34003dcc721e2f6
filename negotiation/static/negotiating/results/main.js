import { Results } from "./results.js";

new Results(document.getElementById("results"));
