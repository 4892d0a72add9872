package page

import (
	"crypto/sha256"
	_ "embed" // for the parts of the page
	"encoding/base64"
	"fmt"
	"net/http"
	"strings"
)

var (
	//go:embed assets/page.html
	markup string
	//go:embed assets/page.css
	styles string
	//go:embed assets/link.js
	linkScript string
	//go:embed assets/sound.js
	soundScript string
	//go:embed assets/charts.js
	chartsScript string
	//go:embed assets/panels.js
	panelsScript string
	//go:embed assets/account.js
	accountScript string
	//go:embed assets/banner.js
	bannerScript string
	//go:embed assets/main.js
	mainScript string
)

var (
	script = linkScript + soundScript + chartsScript + panelsScript + accountScript + bannerScript + mainScript

	// document is the whole page, so that it takes one request and one token.
	document = strings.NewReplacer(
		"<style></style>", "<style>"+styles+"</style>",
		"</script>", script+"</script>",
	).Replace(markup)

	// policy lets the page run its own style and script, talk to its own server, and
	// do nothing else. Trusted types make it an error to turn a string into markup.
	policy = fmt.Sprintf("default-src 'none'; script-src '%s'; style-src '%s'; connect-src 'self'; img-src data:; "+
		"base-uri 'none'; form-action 'none'; frame-ancestors 'none'; require-trusted-types-for 'script'", hash(script), hash(styles))
)

// reportPolicy is that of the report, which has no script.
const reportPolicy = "default-src 'none'; style-src 'unsafe-inline'; img-src data:; frame-ancestors 'none'"

// hash names a script or a style as a browser does, which reads every line ending
// as a line feed.
func hash(source string) string {
	sum := sha256.Sum256([]byte(strings.ReplaceAll(source, "\r\n", "\n")))
	return "sha256-" + base64.StdEncoding.EncodeToString(sum[:])
}

func serveDocument(w http.ResponseWriter, _ *http.Request) {
	w.Header().Set("Content-Type", "text/html; charset=utf-8")
	fmt.Fprint(w, document)
}
