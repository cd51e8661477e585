"""The picture in docs/developers/performance.md."""

from matplotlib.figure import Figure
from matplotlib.ticker import ScalarFormatter

from bench.report import SCAN_MS, UPDATE_BITS_US


def call_cost_name(call_ns):
    return f"+{call_ns // 1000} µs a call (simulated)" if call_ns else "as measured"


def draw_updates(axes, updates):
    bars = {"its bits at 500 kHz": UPDATE_BITS_US / 1e3,
            **{f"ledkeyd, {call_cost_name(row['call_ns'])}": row["wire_us"] / 1e3
               for row in updates},
            "our model of the usual driver": updates[0]["baseline_us"] / 1e3}
    drawn = axes.barh(list(bars), list(bars.values()), log=True,
                      color=["0.7"] + ["C0"] * len(updates) + ["C3"])
    axes.bar_label(drawn, fmt="%.2f", padding=3)
    axes.invert_yaxis()
    axes.set(title="Eight digits on the wire", xlabel="ms", xlim=(0.1, 150))
    axes.xaxis.set_major_formatter("{x:g}")


def draw_keys(axes, delays):
    for load, delays_ms in list(delays.items())[:3]:
        axes.plot(sorted(delays_ms), [100 * n / len(delays_ms) for n in range(len(delays_ms))],
                  label=load)
    axes.axvline(SCAN_MS, color="0.5", linestyle=":", label="one scan period")
    axes.set(title="Key closed to subscriber", xlabel="ms", ylabel="% of presses", xlim=(0, 16))
    axes.legend(loc="upper left")


def draw_scaling(axes, scaling):
    for call_ns in sorted({row["call_ns"] for row in scaling}):
        rows = [row for row in scaling if row["call_ns"] == call_ns]
        axes.loglog([row["panels"] for row in rows], [row["cpu"] for row in rows], "o-",
                    label=call_cost_name(call_ns))
    axes.axhline(50, color="0.5", linestyle=":", label="half a core")
    axes.set(title="Cost of the scan thread", xlabel="panels", ylabel="% of a core",
             xticks=sorted({row["panels"] for row in scaling}), yticks=[1, 2, 5, 10, 20, 50],
             ylim=(0.3, 70))
    axes.minorticks_off()
    axes.xaxis.set_major_formatter(ScalarFormatter())
    axes.yaxis.set_major_formatter(ScalarFormatter())
    axes.legend(loc="lower right")


def draw(results, path):
    figure = Figure(figsize=(14, 3.8), layout="constrained")
    left, middle, right = figure.subplots(1, 3)
    draw_updates(left, results["updates"])
    draw_keys(middle, results["keys"])
    draw_scaling(right, results["scaling"])
    figure.savefig(path, dpi=90)
