package main

import (
	"fmt"
	"html"
	"slices"
	"strings"
)

// chart draws, as SVG, the ratio of each verdict that compares us with another router.
func chart(all []verdict) string {
	const left, span, rowHeight, top = 400, 540, 38, 50
	all = slices.DeleteFunc(slices.Clone(all), func(v verdict) bool { return contender{name: v.peer}.isOurs() })
	longest := 1.25 // so that "same time" is in view
	for _, v := range all {
		longest = max(longest, v.ratio)
	}
	unit := span / longest

	var bars strings.Builder
	y := top
	for _, v := range all {
		fmt.Fprintf(&bars, `<text x="12" y="%d">%s</text><text x="12" y="%d" fill="#666">%s</text>`+"\n",
			y+11, html.EscapeString(v.workload), y+26, html.EscapeString(v.ours+" / "+v.peer))
		fmt.Fprintf(&bars, `<rect x="%d" y="%d" width="%.0f" height="20" fill="#2a7ab9"/><text x="%d" y="%d" fill="#fff">%.2f</text>`+"\n",
			left, y+4, v.ratio*unit, left+6, y+19, v.ratio)
		y += rowHeight
	}
	return fmt.Sprintf(`<svg xmlns="http://www.w3.org/2000/svg" width="%d" height="%d" font-family="sans-serif" font-size="13">
<rect width="100%%" height="100%%" fill="#fff"/>
<text x="12" y="22" font-weight="bold">Our time over the peer's. Shorter is faster.</text>
<path d="M%[3]d %dV%d" stroke="#999" stroke-dasharray="3"/><text x="%[3]d" y="42" text-anchor="middle" fill="#666">same time</text>
%[6]s</svg>
`, left+span+12, y+8, left+int(unit), top-4, y, &bars)
}
