package diag

import "net/http"

// Handler serves a [Snapshot] as text, or as JSON with the query format=json. Nothing is mounted or
// opened for you. A dump shows names and stacks and briefly pauses the program, so keep it as
// private as net/http/pprof.
func Handler() http.Handler { return http.HandlerFunc(serveDump) }

func serveDump(w http.ResponseWriter, r *http.Request) {
	if r.Method != http.MethodGet && r.Method != http.MethodHead {
		w.Header().Set("Allow", "GET, HEAD")
		http.Error(w, "a thread dump is read-only: use GET", http.StatusMethodNotAllowed)
		return
	}
	write, contentType := (*Dump).WriteText, "text/plain; charset=utf-8"
	switch r.URL.Query().Get("format") {
	case "", "text":
	case "json":
		write, contentType = (*Dump).WriteJSON, "application/json"
	default:
		http.Error(w, "unknown format: use format=text or format=json", http.StatusBadRequest)
		return
	}
	w.Header().Set("Content-Type", contentType)
	w.Header().Set("X-Content-Type-Options", "nosniff") // thread names must never be taken for HTML
	w.Header().Set("Cache-Control", "no-store")
	_ = write(Snapshot(), w) // fails only if the client has gone
}
