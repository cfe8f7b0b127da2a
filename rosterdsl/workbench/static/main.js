import { startPolling } from "./shell/api.js";
import "./shell/header.js";
import "./shell/keys.js";
import "./roster/grid.js";
import "./roster/pointing.js";
import "./roster/inspector.js";
import "./roster/breaches.js";
import "./roster/search.js";
import "./bundle/editor.js";
import "./bundle/files.js";
import "./bundle/notice.js";
import "./period/banner.js";
import "./period/day.js";
import "./period/statement.js";
import "./period/versions.js";
import "./setup/page.js";

startPolling();
