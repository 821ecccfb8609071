import sys

from natalis.cli import main

sys.exit(main())
