import sys

from cnconvert.cli.main import main

sys.exit(main())
