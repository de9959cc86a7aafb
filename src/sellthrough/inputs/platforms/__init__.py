"""The exports of shop platforms as inputs. known.py lists them, and layout.py is what each has to say of itself."""
