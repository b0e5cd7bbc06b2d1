import fc from "fast-check";

// Every property sees the same cases on every run.
fc.configureGlobal({ seed: 20_261_221 });
