from sphinx_testform.cli import main

raise SystemExit(main())
