/** One survey on a thread of its own, so that the server answers meanwhile. */
import { parentPort, workerData } from "node:worker_threads";
import { survey, type Order } from "./survey.js";

parentPort!.postMessage(survey(workerData as Order));
