// A file server as people write them. It resolves dots twice: in new URL, and
// again once the path is decoded.
const fs = require("fs");
const http = require("http");
const path = require("path");

http.createServer((req, res) => {
  try {
    const url = new URL(req.url, "http://localhost");
    const name = path.join("/", decodeURIComponent(url.pathname));
    res.end(fs.readFileSync(path.join("site", name, name.endsWith("/") ? "index.html" : "")));
  } catch {
    res.statusCode = 404;
    res.end();
  }
}).listen(@PORT@, "127.0.0.1");
