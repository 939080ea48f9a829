import { render } from "preact";
import { probe } from "./api/session";
import { App } from "./shell/app";
import "./styles/base.css";
import "./styles/shell.css";
import "./styles/widgets.css";
import "./styles/charts.css";
import "./styles/fab.css";
import "./styles/pages.css";

const root = document.getElementById("app");
if (root) render(<App />, root);
probe();
