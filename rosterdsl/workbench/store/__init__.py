"""A bundle as the workbench sees it. Its files are the only store; all else here is worked out from them."""
