"""Write a guide's text from the guide as its document prints it."""
