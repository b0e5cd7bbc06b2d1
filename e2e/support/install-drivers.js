import { ensureDrivers } from "./drivers.js";

ensureDrivers();
