from crowdtools.cli import main

main()
