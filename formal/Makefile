# Proves the theorems, lists what they assume, and builds the extracted checker. Needs Coq 8.16 and Zarith.

COQC := coqc -q -noglob -Q . Qsolve
OCAMLOPT := ocamlfind ocamlopt -package zarith -linkpkg -inline 200 -w -a -I build
THEOREMS := $(shell sed -n 's/^Theorem \([a-z_]*\) .*/\1/p' theories/Theorems.v)
SOURCES := $(addprefix build/,verified.mli verified.ml tokens.ml tree_file.ml certificate.ml)

.PHONY: all clean
.DELETE_ON_ERROR:
.SECONDARY:

all: build/checker

build/checker: $(SOURCES) build/reach.ml build/main.ml build/assumptions.txt
	$(OCAMLOPT) -o build/reach $(SOURCES) build/reach.ml
	$(OCAMLOPT) -o $@ $(SOURCES) build/main.ml

# The list of allowed assumptions is empty, so each theorem must be closed.
build/assumptions.txt: build/Theorems.vo
	{ echo 'Require Import Qsolve.Theorems.'; printf 'Print Assumptions %s.\n' $(THEOREMS); } > build/Assumptions.v
	cd build && $(COQC) Assumptions.v > assumptions.txt
	@printf '%s:\n' $(THEOREMS) | paste -d ' ' - $@
	printf 'Closed under the global context\n%.0s' $(THEOREMS) | cmp - $@

build/%.vo: theories/%.v
	@mkdir -p build
	cd build && $(COQC) -o $*.vo ../$<

build/Vectors.vo: build/Definitions.vo
build/Problems.vo: build/Vectors.vo
build/Lightest.vo build/Lifts.vo: build/Problems.vo
build/Nodes.vo: build/Lightest.vo
build/Packing.vo build/Loads.vo: build/Nodes.vo
build/Walk.vo: build/Packing.vo build/Loads.vo
build/Lemmas.vo: build/Walk.vo build/Lifts.vo
build/Cover.vo: build/Lemmas.vo
build/Quantum.vo build/Binary.vo: build/Cover.vo
build/Theorems.vo: build/Quantum.vo build/Binary.vo
build/Extract.vo: build/Theorems.vo
build/verified.mli build/verified.ml: build/Extract.vo ;

build/%.ml: driver/%.ml
	@mkdir -p build
	cp $< $@

clean:
	rm -rf build
