"""The approximation `method: counts`, which follows the numbers of each strategy without an image matrix."""
