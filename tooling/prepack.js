// Each package's `prepack`.
import "./build-if-missing.js";
import "./ship-pages.js";
