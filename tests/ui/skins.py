"""A skin drawn for the tests: flat colours, so that a pixel says which tile was used."""

from PIL import Image, ImageDraw

FLOOR, GOAL, BOX, BOX_HOME = (214, 200, 170), (200, 40, 40), (150, 90, 30), (40, 130, 60)
PLAYER, PLAYER_HOME, WALL, WALL_EDGE = (40, 80, 220), (140, 60, 220), (120, 120, 130), (50, 50, 60)
CAP, NOSE = (128, 128, 150), (255, 255, 0)
_SIDE = 40


def draw_skin(path, rows=6, opaque=False):
    image = Image.new("RGBA", (4 * _SIDE, rows * _SIDE))

    def tile(column, row, goal=False, ground=opaque):
        picture = Image.new("RGBA", (_SIDE, _SIDE), FLOOR if ground else 0)
        pen = ImageDraw.Draw(picture)
        if goal and ground:
            pen.ellipse((13, 13, 26, 26), GOAL)
        yield pen
        image.paste(picture, (column * _SIDE, row * _SIDE))

    for row, (box, player) in enumerate(((BOX, PLAYER), (BOX_HOME, PLAYER_HOME))):
        for _ in tile(0, row, row, ground=True):
            pass
        for pen in tile(1, row, row):
            pen.ellipse((6, 6, 33, 33), player)
        for pen in tile(2, row, row):
            pen.rectangle((4, 4, 35, 35), box)
        for column, (x, y) in enumerate(((20, 11), (11, 20), (20, 28), (28, 20))):
            for pen in tile(column, 4 + row, row) if rows == 6 else ():
                pen.ellipse((6, 6, 33, 33), player)
                pen.ellipse((x - 4, y - 4, x + 4, y + 4), NOSE)
    for place, across, along in (((0, 2), 1, 1), ((1, 2), 1, 0), ((0, 3), 0, 1), ((1, 3), 0, 0)):
        for pen in tile(*place):
            pen.rectangle((0, 0, 39, 39), WALL_EDGE)
            pen.rectangle((5 - 5 * across, 5, 34 + 5 * across, 34), WALL)
            pen.rectangle((5, 5 - 5 * along, 34, 34 + 5 * along), WALL)
    for pen in tile(2, 2, ground=False):
        pen.rectangle((0, 0, 39, 39) if opaque else (14, 14, 25, 25), CAP)
    (image.convert("RGB") if opaque else image).save(path)
    return path
