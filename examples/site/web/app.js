const status = document.querySelector("[role=status]");

async function get(path) {
  const response = await fetch("/api" + path);
  const body = await response.json();
  if (!response.ok) throw new Error(body.error);
  return body;
}

// The server has no /planets/mars. It sends index.html, and this reads the path.
async function show() {
  if (location.pathname === "/") {
    status.textContent = "Pick one.";
    return;
  }
  try {
    const planet = await get(location.pathname);
    status.textContent = `${planet.name} is ${planet.diameterKm.toLocaleString("en")} km across.`;
  } catch (error) {
    status.textContent = `Sorry: ${error.message}.`;
  }
}

for (const planet of await get("/planets")) {
  const link = document.createElement("a");
  link.textContent = planet.name;
  link.href = "/planets/" + encodeURIComponent(planet.name.toLowerCase());
  link.onclick = (event) => {
    event.preventDefault();
    history.pushState(null, "", link.href);
    show();
  };
  document.querySelector("nav").append(link);
}
addEventListener("popstate", show);
show();
