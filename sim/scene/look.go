package scene

// Look is how the smoke is drawn. It has no effect on the flow.
type Look struct {
	Smoke    string `key:"smoke,always" default:"#f2ede4" check:"color"`
	Backdrop string `key:"backdrop,always" default:"#101218" check:"color"`
}
