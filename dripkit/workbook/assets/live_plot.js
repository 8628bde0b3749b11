const PATIENCE_MS = 3000;
const POLL_MS = 20;

// JupyterLab loads Plotly for the notebook's still charts. Other front ends get it from the kernel.
async function plotly(model) {
  for (let waited = 0; !window.Plotly && waited < PATIENCE_MS; waited += POLL_MS) {
    await new Promise((resume) => setTimeout(resume, POLL_MS));
  }
  if (!window.Plotly) {
    const source = await new Promise((receive) => {
      model.on("msg:custom", (_, buffers) => receive(buffers[0]));
      model.send("plotly");
    });
    // Hidden from any module loader on the page, the bundle sets window.Plotly.
    new Function("define", "module", "exports", new TextDecoder().decode(source)).call(window);
  }
  return window.Plotly;
}

async function render({ model, el }) {
  const plot = document.createElement("div");
  plot.className = "dripkit-plot";
  el.append(plot);
  const Plotly = await plotly(model);

  const draw = () => Plotly.react(plot, JSON.parse(model.get("figure")));
  model.on("change:figure", draw);
  draw();

  const resizing = new ResizeObserver(() => {
    if (plot.data && plot.clientWidth) Plotly.Plots.resize(plot);
  });
  resizing.observe(plot);
  return () => {
    resizing.disconnect();
    model.off("change:figure", draw);
    Plotly.purge(plot);
  };
}

export default { render };
