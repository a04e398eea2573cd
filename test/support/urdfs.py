"""Small URDFs, written for the tests."""


def link(name, at="0 0 0", extra=""):
    return (
        f'<link name="{name}"><inertial><origin xyz="{at}"/><mass value="1"/>'
        '<inertia ixx="0.01" iyy="0.01" izz="0.01" ixy="0" ixz="0" iyz="0"/></inertial>'
        f"{extra}</link>"
    )


def joint(parent, child, at="0 0 0", axis="0 1 0", kind="revolute", span=(-3, 3)):
    return (
        f'<joint name="{child}_j" type="{kind}"><parent link="{parent}"/><child link="{child}"/>'
        f'<origin xyz="{at}"/><axis xyz="{axis}"/>'
        f'<limit lower="{span[0]}" upper="{span[1]}" effort="80" velocity="20"/></joint>'
    )


def one_arm(extra=""):
    """A trunk that cannot move, with a left arm of four joints and no wrist."""
    return (
        f'<robot name="one">{link("Trunk", extra=extra)}'
        f"{link('LShoulderPitch')}{joint('Trunk', 'LShoulderPitch', '0 0.2 0.5')}"
        f"{link('LShoulderRoll')}{joint('LShoulderPitch', 'LShoulderRoll', axis='1 0 0')}"
        f"{link('LBicep', '0 0 -0.15')}"
        f"{joint('LShoulderRoll', 'LBicep', axis='0 0 1', kind='continuous')}"
        f"{link('LElbow', '0 0 -0.15')}{joint('LBicep', 'LElbow', '0 0 -0.3')}"
        f"{link('LHand')}{joint('LElbow', 'LHand', '0 0 -0.3', kind='fixed')}</robot>"
    )


def saved(tmp_path, urdf=None, settings=None):
    (tmp_path / "r.urdf").write_text(one_arm() if urdf is None else urdf)
    (tmp_path / "r.yaml").write_text(f"urdf: r.urdf\n{settings}\n")
    return tmp_path / ("r.urdf" if settings is None else "r.yaml")
